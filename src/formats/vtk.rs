//! VTK's XML formats: an unstructured grid for each moment, and a collection that gives their
//! times.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use solderlife_core::material::tensor::von_mises;
use solderlife_core::mesh::field::{Cell, Field};

pub const MOST_FRAMES: usize = 200;
const QUAD: u8 = 9;
const HEXAHEDRON: u8 = 12;

fn frame_name(index: usize) -> String {
    format!("vtk/frame-{index:03}.vtu")
}

/// The collection's, and then every frame's.
pub fn series_names() -> impl Iterator<Item = String> {
    ["drop.pvd".to_owned()]
        .into_iter()
        .chain((0..MOST_FRAMES).map(frame_name))
}

/// The files' contents in the order of [`series_names`], given each frame with its time. None
/// without a frame.
pub fn series(frames: Vec<(f64, Vec<u8>)>) -> impl Iterator<Item = Vec<u8>> {
    let entry = |(index, (time, _)): (usize, &(f64, _))| {
        format!(
            "<DataSet timestep=\"{time}\" file=\"{}\"/>\n",
            frame_name(index)
        )
    };
    let entries: String = frames.iter().enumerate().map(entry).collect();
    let collection = (!frames.is_empty()).then(|| document("Collection", &entries));
    collection
        .into_iter()
        .chain(frames.into_iter().map(|(_, frame)| frame))
}

fn document(kind: &str, content: &str) -> Vec<u8> {
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"1.0\" \
         byte_order=\"LittleEndian\" header_type=\"UInt32\" \
         compressor=\"vtkZLibDataCompressor\">\n<{kind}>\n{content}</{kind}>\n</VTKFile>\n"
    )
    .into_bytes()
}

struct Array {
    name: &'static str,
    kind: &'static str,
    components: usize,
    bytes: Vec<u8>,
}

impl Array {
    fn real<const N: usize>(name: &'static str, values: impl Iterator<Item = [f64; N]>) -> Self {
        let bytes = values
            .flatten()
            .flat_map(|value| (value as f32).to_le_bytes())
            .collect();
        Self {
            name,
            kind: "Float32",
            components: N,
            bytes,
        }
    }

    fn whole(name: &'static str, values: impl Iterator<Item = i32>) -> Self {
        Self {
            name,
            kind: "Int32",
            components: 1,
            bytes: values.flat_map(i32::to_le_bytes).collect(),
        }
    }

    /// As one compressed block. Its header holds the count of blocks, the size of a full one and of
    /// the last, and the compressed size.
    fn element(&self) -> String {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        let block = encoder
            .write_all(&self.bytes)
            .and_then(|()| encoder.finish())
            .expect("writing to memory cannot fail");
        let header = [1, self.bytes.len(), self.bytes.len(), block.len()]
            .map(|size| (size as u32).to_le_bytes());
        let Self { name, kind, .. } = self;
        let header = BASE64_STANDARD.encode(header.as_flattened());
        let block = BASE64_STANDARD.encode(block);
        let components = if self.components > 1 {
            format!(" NumberOfComponents=\"{}\"", self.components)
        } else {
            String::new()
        };
        format!(
            "<DataArray type=\"{kind}\" Name=\"{name}\"{components} \
             format=\"binary\">{header}{block}</DataArray>\n"
        )
    }
}

pub fn unstructured_grid(field: &Field) -> Vec<u8> {
    let cells = || field.cells.iter();
    let ends = cells().scan(0, |end, cell| {
        *end += cell.corners.len() as i32;
        Some(*end)
    });
    let kind = |cell: &Cell| {
        if cell.corners.len() == 4 {
            QUAD
        } else {
            HEXAHEDRON
        }
    };
    let topology = [
        Array::whole(
            "connectivity",
            cells()
                .flat_map(|cell| &cell.corners)
                .map(|&corner| corner as i32),
        ),
        Array::whole("offsets", ends),
        Array {
            name: "types",
            kind: "UInt8",
            components: 1,
            bytes: cells().map(kind).collect(),
        },
    ];
    let mut values = vec![
        Array::real("stress_mpa", cells().map(|cell| cell.stress)),
        Array::real(
            "von_mises_mpa",
            cells().map(|cell| [von_mises(&cell.stress)]),
        ),
        Array::real("plastic_strain", cells().map(|cell| [cell.plastic_strain])),
        Array::whole("part", cells().map(|cell| cell.part as i32)),
        Array::whole("component", cells().map(|cell| cell.component as i32)),
    ];
    values.extend(
        field
            .extras
            .iter()
            .map(|(name, values)| Array::real(name, values.iter().map(|&value| [value]))),
    );
    let section = |tag: &str, attributes: &str, arrays: &[Array]| {
        format!(
            "<{tag}{attributes}>\n{}</{tag}>\n",
            arrays.par_iter().map(Array::element).collect::<String>()
        )
    };
    let sections = [
        section(
            "Points",
            "",
            &[Array::real("position_mm", field.points.iter().copied())],
        ),
        section("Cells", "", &topology),
        section(
            "PointData",
            " Vectors=\"displacement_mm\"",
            &[Array::real(
                "displacement_mm",
                field.displacements.iter().copied(),
            )],
        ),
        section("CellData", " Scalars=\"von_mises_mpa\"", &values),
    ];
    let points = field.points.len();
    let cells = field.cells.len();
    document(
        "UnstructuredGrid",
        &format!(
            "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n{}</Piece>\n",
            sections.concat()
        ),
    )
}
