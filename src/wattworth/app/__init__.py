"""`wattworth app`: forms in a browser that write a study's ordinary files, and show the library's answers."""
