"""CSV and its relatives: `dialect` looks at the start, `blocks` cuts, `reader` parses."""
