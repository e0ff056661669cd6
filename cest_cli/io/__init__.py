"""Files and other libraries' objects, to and from the model. `docs/formats.md` is the contract.

A file is read as it is written, or it is refused. `reading` is the outline:

    content     bytes from a path or a pipe, unpacked, and as text
    text/       text into `rows` of cells
    typed/      frames, workbooks, Parquet files and JSON records into such rows
    tables/     rows into edges: the header, the columns, and the `rules` that refuse a table
    formats/    one module for each format that has a mark of its own
    one_line/   a scan's notations
    output/     writing a file safely
"""
