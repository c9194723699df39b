# The farm at 0%, the rate of the paper's table by size.
extends: wind-farm
discount_rate: 0
