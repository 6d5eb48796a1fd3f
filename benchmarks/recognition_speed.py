"""`boltcheck find` against a process that only reads the file: python benchmarks/recognition_speed.py [FOLDER]"""

import sys
import tempfile
from pathlib import Path

from timing import BOLTCHECK, by_turns, process, report

BARE_READ = """
import sys
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
reader = STEPCAFControl_Reader()
reader.ReadFile(sys.argv[1])
reader.Transfer(TDocStd_Document(TCollection_ExtendedString("XCAF")))
"""


def compare(path: Path, what: str, target: float) -> tuple[float, float]:
    commands = ((sys.executable, "-c", BARE_READ, path), (*BOLTCHECK, "find", path, "--json"))
    (bare, _), (ours, memory) = by_turns(commands, 5 if target < 2 else 2)
    report(f"find over the bare read, {what}", ours / bare, target, f"{ours:.1f} s over {bare:.1f} s")
    return ours, memory


with tempfile.TemporaryDirectory() as folder:
    small, large = Path(folder, "small.step"), Path(folder, "large.step")
    for pairs, path in ((10, small), (100, large)):
        process(sys.executable, Path(__file__).with_name("flanges.py"), pairs, path, repeats=1)
    (time_small, memory_small), (time_large, memory) = (
        compare(small, "200 bolts", 3),
        compare(large, "2,000 bolts", 1.5),
    )
    report("GB at 2,000 bolts", memory, 1)
    report("time at ten times the bolts", time_large / time_small, 10)
    report("memory at ten times the bolts", memory / memory_small, 10)
for path in sorted(Path(sys.argv[1]).glob("*.step")) if sys.argv[1:] else ():
    compare(path, path.name, 3)
