"""Vibration of loom sleys and kinematics of textile-machine linkages.

    case = batten.load("cases/wide-loom.toml")
    batten.modes(case, count=10).hz

Names load on first use, so that importing Batten loads no solver.
"""

from pathlib import Path as _Path

import lazy_loader

# A wheel holds `analytic` and `fem` inside this package, and a checkout beside it.
_package = _Path(__file__).parent
if not (_package / "analytic").is_dir():
    __path__.append(str(_package.parent))

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
