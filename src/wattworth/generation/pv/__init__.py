"""The output of one installed kW of PV."""
