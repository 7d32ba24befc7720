from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "cases"
DATA = ROOT / "tests" / "data"
