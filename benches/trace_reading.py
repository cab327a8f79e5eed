"""Times `solderlife pulse` against pandas.read_csv on synthetic traces of 1 and 10 million samples.

    cargo build --release && python3 benches/trace_reading.py target/release/solderlife

Needs pandas and Linux. Times are user plus system CPU seconds, the best of three runs. Solderlife
is timed for the whole command, which also measures the pulse; pandas for read_csv alone, without
starting Python.
"""

import json
import math
import os
import random
import subprocess
import sys
import tempfile

RUNS = 3
MEMORY_LIMIT_MB = 1000
# Separator, decimal mark and the format of a row.
Style = tuple[str, str, str]
STYLES: dict[str, Style] = {
    "comma": (",", ".", "{:.6f},{:.4f}\n"),
    "decimal comma, CRLF": (";", ",", "{:.6f};{:.4f}\r\n"),
    "19 digits": (" ", ".", "{:.18e} {:.18e}\n"),
}
PANDAS = """
import sys, time, pandas
start = time.process_time()
table = pandas.read_csv(sys.argv[1], sep=sys.argv[2], decimal=sys.argv[3])
print(time.process_time() - start)
assert list(table.dtypes) == [float, float]
"""


def write_trace(path: str, samples: int, style: Style) -> None:
    """Noise at a million samples a second, with condition B in the middle."""
    separator, decimal, row = style
    noise = random.Random(1)
    with open(path, "w", newline="") as file:
        file.write(f"time_s{separator}table_g\n")
        for index in range(samples):
            phase = (index - samples // 2) / 500
            value = noise.uniform(-2, 2) + (
                1500 * math.sin(math.pi * phase) if 0 < phase < 1 else 0
            )
            file.write(row.format(index / 1e6, value).replace(".", decimal))


def run(*command: str) -> tuple[bytes, float, float]:
    """Standard output, CPU seconds and peak memory in MB."""
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def measure(program: str, path: str, samples: int, style: Style) -> tuple[float, float, float]:
    ours, theirs = [], []
    for _ in range(RUNS):
        output, seconds, megabytes = run(program, "pulse", path, "--json")
        result = json.loads(output)
        assert result["samples"] == samples and abs(result["peak_g"] - 1500) < 5
        ours.append(seconds)
        theirs.append(float(run(sys.executable, "-c", PANDAS, path, *style[:2])[0]))
    return min(ours), min(theirs), megabytes


def main(program: str) -> int:
    passes = True
    print(
        f"{'Style':20} {'Samples':>9} {'File, MB':>9} {'Ours, s':>8} "
        f"{'pandas, s':>10} {'Ratio':>6} {'Memory, MB':>11}"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "trace.csv")
        for name, style in STYLES.items():
            for samples in (10**6, 10**7):
                write_trace(path, samples, style)
                ours, theirs, megabytes = measure(program, path, samples, style)
                size, ratio = os.path.getsize(path) / 1e6, ours / theirs
                print(
                    f"{name:20} {samples:9} {size:9.0f} {ours:8.2f} "
                    f"{theirs:10.2f} {ratio:6.2f} {megabytes:11.0f}"
                )
            passes &= ratio <= 1 and megabytes < MEMORY_LIMIT_MB
    return 0 if passes else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
