# Do PV and a battery pay for a Lviv house in 2026, with eight hours of outages on each winter day?
extends: lviv-home
