"""The five published models. None imports another."""
