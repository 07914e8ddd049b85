Feature: Paragraph 4, a crossed market

  When CHX bids $20.10 and NYSE offers $20.00, the NBBO is crossed and its midpoint is $20.05.

  @crossed
  Rule: Pegs are still accepted and processed

    Scenario Outline: [C1.1] A peg to <side> when CHX bids <bid> over an offer of $20.00
      Given NYSE bids $19.90 and offers $20.00
      And CHX bids <bid> and offers $20.20
      When peg P1 to <side> 100 is attempted
      Then it is accepted
      And P1 is priced at <price> on entry

      Examples:
        | side | bid    | price   |
        | buy  | $20.01 | $20.005 |
        | buy  | $20.10 | $20.05  |
        | sell | $20.10 | $20.05  |

    Scenario: [C1.2] A resting peg is repriced when the market crosses
      Given NYSE bids $19.90 and offers $20.00
      And peg P1 to buy 100 is entered
      When CHX bids $20.10 and offers $20.20
      Then P1 is priced at $20.05

  @crossed-route
  Rule: A routable peg goes to a market with a better price

    Scenario Outline: [C2.1] A peg to <side> passes over a marketable Nasdaq order at <price>
      Given order L1 to <other> 100 at <price> is entered
      And NYSE bids $19.90 and offers $20.00
      And CHX bids $20.10 and offers $20.20
      When routable peg P1 to <side> 300 is entered
      Then all 300 of P1 are routed to <market>
      And P1 does not execute
      And the book holds 0 of P1

      Examples:
        | side | other | price  | market |
        | buy  | sell  | $20.01 | NYSE   |
        | buy  | sell  | $20.05 | NYSE   |
        | sell | buy   | $20.09 | CHX    |

    Scenario: [C2.2] A routable peg is routed when there is nothing on Nasdaq
      Given NYSE bids $19.90 and offers $20.00
      And CHX bids $20.10 and offers $20.20
      When routable peg P1 to sell 100 is entered
      Then all 100 of P1 are routed to CHX

  @crossed-execute
  Rule: Any other peg executes against a marketable order on Nasdaq

    Scenario Outline: [C3.1] A peg to <side> at $20.05 takes a Nasdaq order at <price>
      Given order L1 to <other> 100 at <price> is entered
      And NYSE bids $19.90 and offers $20.00
      And CHX bids $20.10 and offers $20.20
      When peg P1 to <side> 100 is entered
      Then P1 executes 100 against L1 at <price>
      And P1 is not routed

      Examples:
        | side | other | price  |
        | buy  | sell  | $20.04 |
        | buy  | sell  | $20.05 |
        | sell | buy   | $20.06 |
        | sell | buy   | $20.05 |

  @crossed-post
  Rule: If it is not marketable on Nasdaq, it is posted

    Scenario Outline: [C4.1] A peg to <side> at $20.05 does not reach a Nasdaq order at <price>
      Given order L1 to <other> 100 at <price> is entered
      And NYSE bids $19.90 and offers $20.00
      And CHX bids $20.10 and offers $20.20
      When peg P1 to <side> 100 is entered
      Then P1 does not execute
      And P1 is not routed
      And the book holds 100 of P1

      Examples:
        | side | other | price  |
        | buy  | sell  | $20.06 |
        | sell | buy   | $20.04 |

  @crossed-pegs
  Rule: Two pegs meet only if neither is routable and neither has executed on Nasdaq

    Scenario: [C5.1] Two pegs meet when neither is routable
      Given NYSE bids $19.90 and offers $20.00
      And CHX bids $20.10 and offers $20.20
      And peg P1 to buy 100 is entered
      And the book holds 100 of P1
      When peg P2 to sell 100 is entered
      Then P1 executes 100 against P2 at $20.05

    Scenario: [C5.2] Two pegs do not meet when the incoming one is routable
      Given NYSE bids $19.90 and offers $20.00
      And CHX bids $20.10 and offers $20.20
      And peg P1 to buy 100 is entered
      When routable peg P2 to sell 100 is entered
      Then P1 does not execute against P2

    Scenario: [C5.3] Two pegs do not meet when the one resting since before the market crossed is routable
      Given NYSE bids $19.90 and offers $20.00
      And routable peg P1 to buy 100 is entered
      And CHX bids $20.10 and offers $20.20
      When peg P2 to sell 100 is entered
      Then P1 does not execute against P2
