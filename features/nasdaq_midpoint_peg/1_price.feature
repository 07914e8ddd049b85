Feature: Paragraphs 1 and 2, the price of a peg

  A peg is a Midpoint Pegged Order. An order is a displayed limit order on Nasdaq. Neither may be
  routed unless it is called routable.

  @midpoint
  Rule: A peg is priced at the true midpoint of the NBBO

    Scenario Outline: [P1.1] A peg to <side> between <bid> and <offer>
      Given NYSE bids <bid> and offers <offer>
      When peg P1 to <side> 100 is attempted
      Then it is accepted
      And P1 is priced at <price> on entry

      Examples:
        | side | bid     | offer   | price    |
        | buy  | $20.00  | $20.01  | $20.005  |
        | buy  | $20.00  | $20.02  | $20.01   |
        | buy  | $20.00  | $20.03  | $20.015  |
        | sell | $20.00  | $20.01  | $20.005  |
        | sell | $20.00  | $20.02  | $20.01   |
        | sell | $20.00  | $20.03  | $20.015  |
        | buy  | $1.10   | $1.13   | $1.115   |
        | sell | $699.99 | $701.10 | $700.545 |

    Scenario: [P1.2] The best bid and the best offer are on two other markets
      Given NYSE bids $20.00 and offers $20.20
      And CHX bids $19.90 and offers $20.04
      And ARCA bids $19.80 and offers $20.10
      And order B1 to buy 100 at $19.95 is entered
      And order S1 to sell 100 at $20.15 is entered
      When peg P1 to buy 100 is entered
      Then P1 is priced at $20.02 on entry

    Scenario Outline: [P1.3] Nasdaq has the best price to <side>
      Given NYSE bids $20.00 and offers $20.10
      And order L1 to <side> 100 at $20.04 is entered
      When peg P1 to buy 100 is entered
      Then P1 is priced at <price> on entry

      Examples:
        | side | price  |
        | buy  | $20.07 |
        | sell | $20.02 |

  @repricing
  Rule: The price follows the best bid and offer

    Background:
      Given NYSE bids $20.00 and offers $20.10

    Scenario Outline: [P2.1] Under a peg to <side>, the market moves to <bid> and <offer>
      Given peg P1 to <side> 100 is entered
      When NYSE bids <bid> and offers <offer>
      Then P1 is priced at <price>

      Examples:
        | side | bid    | offer  | price  |
        | buy  | $20.02 | $20.10 | $20.06 |
        | buy  | $19.98 | $20.10 | $20.04 |
        | buy  | $20.00 | $20.12 | $20.06 |
        | sell | $20.00 | $20.08 | $20.04 |
        | sell | $20.20 | $20.30 | $20.25 |
        | sell | $19.99 | $20.11 | $20.05 |

    Scenario: [P2.2] An order on Nasdaq betters the bid, and is cancelled
      Given peg P1 to buy 100 is entered
      When order B1 to buy 100 at $20.02 is entered
      Then P1 is priced at $20.06
      When a cancel of B1 is entered
      Then P1 is priced at $20.05

    Scenario: [P2.3] The best offer is bought
      Given order S1 to sell 100 at $20.06 is entered
      And peg P1 to buy 100 is entered
      When order B1 to buy 100 at $20.06 is entered
      Then P1 is priced at $20.05

    Scenario: [P2.4] Pegs do not move the price themselves
      Given peg P1 to buy 100 is entered
      When peg P2 to buy 100 is entered
      And NYSE bids $20.00 and offers $20.12
      Then P1 is priced at $20.06
      And P2 is priced at $20.06
