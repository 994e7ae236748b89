"""One survey against a site, in four steps: `candidates`, `solutions`, `checks` and `summary`. See `analysis`."""
