"""Natural modes by either solver, behind one interface."""
