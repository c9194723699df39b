"""The output of one kW of wind turbines."""
