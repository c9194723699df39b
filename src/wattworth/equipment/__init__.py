"""Each piece of equipment: its settings, its numbers in each design, and its costs and life."""
