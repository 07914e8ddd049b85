Feature: Paragraph 3 and footnote 5, ranking and execution

  Background:
    Given NYSE bids $20.00 and offers $20.04

  @executes
  Rule: A peg executes against resting and incoming orders, and other pegs

    Scenario Outline: [E1.1] A peg to <side> at $20.02 meets an order to <other> at <price>
      Given peg P1 to <side> 100 is entered
      When order L1 to <other> 100 at <price> is entered
      Then P1 executes 100 against L1 at $20.02

      Examples:
        | side | other | price  |
        | buy  | sell  | $20.02 |
        | buy  | sell  | $20.01 |
        | sell | buy   | $20.02 |
        | sell | buy   | $20.03 |

    Scenario Outline: [E1.2] An order to <other> at <price> falls a penny short
      Given peg P1 to <side> 100 is entered
      When order L1 to <other> 100 at <price> is entered
      Then P1 does not execute

      Examples:
        | side | other | price  |
        | buy  | sell  | $20.03 |
        | sell | buy   | $20.01 |

    Scenario Outline: [E1.3] A <kind> to <other> meets a resting peg
      Given peg P1 to <side> 100 is entered
      When <kind> P2 to <other> 100 is entered
      Then P1 executes 100 against P2 at $20.02
      And P2 is not routed

      Examples:
        | side | other | kind         |
        | buy  | sell  | peg          |
        | sell | buy   | peg          |
        | sell | buy   | routable peg |

    Scenario: [E1.4] The rest of a peg stays on the book
      Given peg P1 to buy 300 is entered
      When order S1 to sell 100 at $20.02 is entered
      Then P1 executes 100 against S1 at $20.02
      And the book holds 200 of P1

    Scenario: [E1.5] A peg goes before a displayed order at a worse price
      Given order B1 to buy 100 at $20.00 is entered
      And peg P1 to buy 100 is entered
      When order S1 to sell 150 at $20.00 is entered
      Then P1 executes 100 against S1 at $20.02

  @sub-penny
  Rule: A peg executes in sub-pennies to attain the midpoint

    Scenario Outline: [E2.1] A peg to <side> between $20.00 and <offer> meets <incoming>
      Given NYSE bids $20.00 and offers <offer>
      And peg P1 to <side> 100 is entered
      When <incoming> is entered
      Then P1 executes 100 against X1 at <price>

      Examples:
        | side | offer  | incoming                       | price   |
        | buy  | $20.03 | order X1 to sell 100 at $20.01 | $20.015 |
        | sell | $20.03 | order X1 to buy 100 at $20.02  | $20.015 |
        | buy  | $20.01 | peg X1 to sell 100             | $20.005 |

  @time-priority
  Rule: Pegs rank by time

    Scenario Outline: [E3.1] The earlier peg, for <first>, goes before a later one for <second>
      Given peg P7 to <side> <first> is entered
      And peg P3 to <side> <second> is entered
      When order L1 to <other> 100 at $20.02 is entered
      Then P7 executes 100 against L1
      And P3 does not execute

      Examples:
        | side | other | first | second |
        | buy  | sell  | 100   | 500    |
        | sell | buy   | 500   | 100    |

    Scenario: [E3.2] Repricing and a partial execution leave the order as it was
      Given peg P1 to buy 200 is entered
      And peg P2 to buy 200 is entered
      And NYSE bids $20.02 and offers $20.06
      When order S1 to sell 100 at $20.04 is entered
      And order S2 to sell 150 at $20.04 is entered
      Then P1 executes 100 against S1
      And P1 executes 100 against S2
      And P2 executes 50 against S2

    Scenario: [E3.3] A higher limit buys no priority
      Given peg P1 to buy 100 with a limit of $20.03 is entered
      And peg P2 to buy 100 with a limit of $25.00 is entered
      When order S1 to sell 100 at $20.02 is entered
      Then P1 executes 100 against S1

  @limit-range
  Rule: A peg is ranked while the midpoint is within its limit

    Scenario Outline: [E4.1] A peg to <side> with a limit of <limit>, at a midpoint of <midpoint>
      Given peg P1 to <side> 100 with a limit of <limit> is entered
      And NYSE bids $20.00 and offers <offer>
      When peg P2 to <other> 100 is entered
      Then P1 executes <shares> against P2

      Examples:
        | side | other | limit  | offer  | midpoint | shares |
        | buy  | sell  | $20.03 | $20.05 | $20.025  | 100    |
        | buy  | sell  | $20.03 | $20.06 | $20.03   | 100    |
        | buy  | sell  | $20.03 | $20.07 | $20.035  | 0      |
        | sell | buy   | $20.01 | $20.03 | $20.015  | 100    |
        | sell | buy   | $20.01 | $20.02 | $20.01   | 100    |
        | sell | buy   | $20.01 | $20.01 | $20.005  | 0      |

    Scenario: [E4.2] An incoming peg keeps to its limit
      Given peg P1 to sell 100 is entered
      When peg P2 to buy 100 with a limit of $20.01 is attempted
      Then P2 does not execute

    Scenario: [E4.3] The midpoint leaves the range and comes back
      Given peg P1 to buy 100 with a limit of $20.03 is entered
      When NYSE bids $20.10 and offers $20.14
      And NYSE bids $19.98 and offers $20.02
      And order S1 to sell 100 at $20.00 is entered
      Then P1 executes 100 against S1

  @not-displayed
  Rule: A peg is not displayed

    Scenario Outline: [E5.1] A peg to <side> between $20.00 and <offer>
      Given NYSE bids $20.00 and offers <offer>
      When peg P1 to <side> 100 is entered
      Then the book holds 100 of P1, not displayed

      Examples:
        | side | offer  |
        | buy  | $20.04 |
        | buy  | $20.03 |
        | sell | $20.04 |
        | sell | $20.03 |

  @trade-through
  Rule: A peg does not trade through a Protected Quotation

    Scenario Outline: [E6.1] The market has moved to <bid> and <offer> since the peg was entered
      Given peg P1 to <side> 100 is entered
      And NYSE bids <bid> and offers <offer>
      When order L1 to <other> 100 at <price> is attempted
      Then P1 executes at no price below <bid> or above <offer>

      Examples:
        | side | other | bid    | offer  | price  |
        | sell | buy   | $20.10 | $20.14 | $20.13 |
        | buy  | sell  | $19.90 | $19.94 | $19.91 |

    Scenario Outline: [E6.2] The market has left behind a peg to <side> with a limit of $20.02
      Given peg P1 to <side> 100 with a limit of $20.02 is entered
      And NYSE bids <bid> and offers <offer>
      When order L1 to <other> 100 at $20.02 is attempted
      Then P1 executes at no price below <bid> or above <offer>

      Examples:
        | side | other | bid    | offer  |
        | buy  | sell  | $20.03 | $20.07 |
        | sell | buy   | $19.97 | $20.01 |

  @locked
  Rule: In a locked market a peg executes at the locked price

    Scenario Outline: [E7.1] A peg to <side> from before the lock meets <incoming>
      Given peg P1 to <side> 100 is entered
      And CHX bids $20.04 and offers $20.10
      When <incoming> is attempted
      Then P1 executes 100 against X1 at $20.04

      Examples:
        | side | incoming                       |
        | buy  | order X1 to sell 100 at $20.04 |
        | sell | order X1 to buy 100 at $20.04  |
        | buy  | peg X1 to sell 100             |

    Scenario: [E7.2] A peg meets the Nasdaq order that is part of the lock
      Given order B1 to buy 200 at $20.02 is entered
      And NYSE bids $20.00 and offers $20.02
      When peg P1 to sell 100 is attempted
      Then P1 executes 100 against B1 at $20.02

  @behind-displayed
  Rule: At one price, displayed orders go before a peg

    A peg has the same price as a displayed order when the market is locked.

    Scenario Outline: [E8.1] A later displayed order to <side> goes first
      Given peg P1 to <side> 100 is entered
      And order L1 to <side> 200 at $20.02 is entered
      And NYSE bids <bid> and offers <offer>
      And P1 is priced at $20.02
      When order L2 to <other> 100 at $20.02 is entered
      Then L1 executes 100 against L2
      And P1 does not execute

      Examples:
        | side | other | bid    | offer  |
        | buy  | sell  | $20.00 | $20.02 |
        | sell | buy   | $20.02 | $20.04 |

    Scenario: [E8.2] An earlier displayed order goes first
      Given order B1 to buy 200 at $20.02 is entered
      And peg P1 to buy 100 is entered
      And NYSE bids $20.00 and offers $20.02
      And P1 is priced at $20.02
      When order S1 to sell 100 at $20.02 is entered
      Then B1 executes 100 against S1
      And P1 does not execute
