"""Mode shapes in the files of other programs."""
