"""The tables of inputs. Each input is defined once, here or in `strength`, with its unit and range."""
