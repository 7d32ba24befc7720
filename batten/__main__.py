"""``python -m batten`` runs the command line."""

from batten._cli import main

main()
