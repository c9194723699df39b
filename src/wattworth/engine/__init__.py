"""The one path from settings to an appraisal, and the one executor of physical stages."""
