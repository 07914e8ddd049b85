"""What each Gherkin phrase does."""
