"""`wattworth inspect`: what a file holds, and the settings that would read it. It may guess, since it only proposes."""
