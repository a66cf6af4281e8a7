"""What a plan must keep clear of. Each constraint measures itself, and words its own refusal."""
