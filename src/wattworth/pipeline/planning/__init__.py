"""From a study's folder to the jobs that it needs."""
