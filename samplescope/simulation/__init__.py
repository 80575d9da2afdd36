"""The parts of /simulate: its settings, its runs and what it shows of them."""
