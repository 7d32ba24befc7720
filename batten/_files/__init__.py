"""Reading and writing files: the boundary between what people write and the SI models."""
