"""The science: arrays and typed values in, arrays out."""
