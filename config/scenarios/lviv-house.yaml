# Do PV and a battery pay for a Lviv house in 2026, with outages like those of the winter before?
extends: lviv-home
