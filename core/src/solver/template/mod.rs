//! Equations that are set up once for each kind of joint or leg, and shared by all of that kind.
//!
//! A [`Template`] keeps every element of a ball or a leg. A [`ReducedJoint`] condenses a ball to a
//! single law between the motion of its pad and the load on it.

mod meshed;
mod reduced;

pub use meshed::{Template, TemplateElement};
use nalgebra::Matrix5;
pub use reduced::{ReducedJoint, ReducedYield};

use crate::mesh::{JointKind, Model};

/// The equations of one kind of joint.
pub enum JointTemplate {
    Meshed {
        template: Box<Template>,
        axial_compliance: f64,
    },
    Reduced(Box<ReducedJoint>),
}

impl JointTemplate {
    fn new(kind: &JointKind) -> Self {
        match kind {
            JointKind::Ball(ball) => Self::Meshed {
                template: Template::relative(&ball.swept_mesh).into(),
                axial_compliance: ball.axial_compliance,
            },
            JointKind::ReducedBall(ball) => {
                Self::Reduced(ReducedJoint::ball(&ball.swept_mesh, ball.axial_compliance).into())
            }
            JointKind::Springs(stiffness) => {
                Self::Reduced(ReducedJoint::springs(*stiffness).into())
            }
        }
    }

    /// The static, elastic stiffness of the pad.
    pub fn stiffness(&self) -> Matrix5<f64> {
        match self {
            Self::Meshed {
                template,
                axial_compliance,
            } => {
                // A ball's symmetry keeps its axial motion apart from the others.
                let mut stiffness = template.pad_matrix();
                stiffness[(2, 2)] /= 1.0 + axial_compliance * stiffness[(2, 2)];
                stiffness
            }
            Self::Reduced(joint) => joint.stiffness,
        }
    }
}

/// The templates of a model's joints, by kind, and of its legs.
pub struct Templates {
    pub joints: Vec<JointTemplate>,
    pub legs: Option<Template>,
}

impl Templates {
    pub fn new(model: &Model) -> Self {
        Self {
            joints: model.joint_kinds.iter().map(JointTemplate::new).collect(),
            legs: model
                .legs
                .as_ref()
                .map(|legs| Template::absolute(&legs.swept_mesh)),
        }
    }
}
