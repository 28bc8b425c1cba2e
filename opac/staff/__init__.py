"""What the desk keeps beside the store: accounts, logins, jobs and repositories to harvest."""
