"""The work of each kind of job. Planning imports these, so each loads its heavy libraries only when it runs."""
