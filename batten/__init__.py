"""Vibration of loom sleys and kinematics of textile-machine linkages.

    case = batten.load("cases/wide-loom.toml")
    batten.modes(case, count=10).hz

Names load on first use, so that importing Batten loads no solver.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
