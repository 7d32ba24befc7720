"""The sley's modes in 3D.

VTK may abort its process where there is no OpenGL, so it runs in a child: `job` starts
``python -m batten._view.renderer``, and only that module and those it imports load PyVista.
"""
