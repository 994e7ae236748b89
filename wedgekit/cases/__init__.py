"""Case and site files: their schema, dotted keys, and reading and writing."""
