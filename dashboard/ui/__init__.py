"""What the pages share: the visitor's workspace, background jobs, and ways to show things."""
