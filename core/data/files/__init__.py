"""From bytes to grids: detection, archives, encodings, delimited text and workbooks."""
