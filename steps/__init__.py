"""What each Gherkin phrase does, and the generated days with their judge."""
