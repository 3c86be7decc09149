"""The certified record, and the change checks that hold a device against it. `storage` reads and writes the file."""
