"""The worked examples that pages open on."""
