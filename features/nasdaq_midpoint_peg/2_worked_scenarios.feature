Feature: The filing's three worked scenarios

  The prices and markets are the filing's. It gives no quantities.

  @scenario-1
  Rule: Scenario 1

    Scenario: [W1.1] $20.015 between $20.00 and $20.03, and $20.01 when the offer is $20.02
      Given order B1 to buy 100 at $20.00 is entered
      And order S1 to sell 100 at $20.03 is entered
      When peg P1 to buy 100 is entered
      Then P1 is priced at $20.015
      When order S2 to sell 100 at $20.02 is entered
      Then P1 is priced at $20.01

  @scenario-2
  Rule: Scenario 2

    Scenario: [W2.1] A peg to sell is priced at $10.50 and executes at $11.00
      Given order B1 to buy 100 at $11.00 is entered
      And NYSE bids nothing and offers $10.00
      When peg P1 to sell 100 is entered
      Then P1 is priced at $10.50 on entry
      And P1 executes 100 against B1 at $11.00

    Scenario: [W2.2] Had the $11.00 bid been routable, it would have gone to NYSE
      Given NYSE bids nothing and offers $10.00
      When routable order B1 to buy 100 at $11.00 is entered
      Then all 100 of B1 are routed to NYSE

  @scenario-3
  Rule: Scenario 3

    Background:
      Given order B1 to buy 100 at $9.00 is entered
      And order S1 to sell 100 at $12.00 is entered
      And CHX bids $11.00 and offers nothing
      And NYSE bids nothing and offers $10.00

    Scenario: [W3.1] A routable peg to buy is priced at $10.50 and goes to NYSE
      When routable peg P1 to buy 100 is entered
      Then P1 is priced at $10.50 on entry
      And P1 does not execute
      And all 100 of P1 are routed to NYSE

    Scenario: [W3.2] A peg that is not routable is posted at $10.50, not displayed
      When peg P1 to buy 100 is entered
      Then P1 is priced at $10.50
      And P1 does not execute
      And P1 is not routed
      And the book holds 100 of P1, not displayed
