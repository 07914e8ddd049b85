Feature: Paragraph 3 and footnote 4, the trigger

  ABCD, EFGH and IJKL are listed on Nasdaq.

  @trigger
  Rule: A trade outside the range triggers the cross automatically

    Scenario Outline: [X1.1] A trade of <quantity> at <price>, a second after one at $10.00
      Given ABCD trades at $10.00 at 10:00:00 a.m.
      And <kind> S1 to sell <quantity> ABCD at <price> is entered at 10:00:00.500 a.m.
      When order B1 to buy <quantity> ABCD at <price> is entered at 10:00:01 a.m.
      Then the System triggers the Imbalance Cross in ABCD at 10:00:01 a.m.
      And B1 has executed <quantity> shares

      Examples:
        | kind  | quantity | price  |
        | order | 100      | $13.00 |
        | order | 100      | $7.00  |
        | order | 1        | $13.00 |
        | quote | 5,000    | $7.00  |

    Scenario: [X1.2] An order far from the last trade triggers nothing until it executes
      Given ABCD trades at $10.00
      When order S1 to sell 100 ABCD at $13.00 is entered
      And order B1 to buy 100 ABCD at $7.00 is entered
      Then the Imbalance Cross is not triggered in ABCD

    Scenario: [X1.3] It is the execution's price that counts, and not the order's limit
      Given ABCD trades at $10.00
      And order S1 to sell 100 ABCD at $10.00 is entered
      When order B1 to buy 100 ABCD at $13.00 is entered
      Then the Imbalance Cross is not triggered in ABCD
      And B1 has executed 100 shares

  @range-edge
  Rule: A move of exactly the percentage follows the reading in force

    @percent_of=triggering_price @range_edge=inside
    Scenario Outline: [X2.1] <edge> is on the edge around a Triggering Price of <base>: not triggered
      Given EFGH trades at <base> and then at <inside>
      And the Imbalance Cross is not triggered in EFGH
      And IJKL trades at <base> and then at <outside>
      And the Imbalance Cross is triggered in IJKL
      When ABCD trades at <base> and then at <edge>
      Then the Imbalance Cross is not triggered in ABCD

      Examples:
        | base    | inside | edge   | outside |
        | $1.40   | $1.60  | $1.61  | $1.62   |
        | $1.40   | $1.20  | $1.19  | $1.18   |
        | $10.00  | $10.99 | $11.00 | $11.01  |
        | $10.00  | $9.01  | $9.00  | $8.99   |
        | $40.00  | $41.99 | $42.00 | $42.01  |
        | $100.00 | $97.01 | $97.00 | $96.99  |

    @percent_of=triggering_price @range_edge=triggers
    Scenario Outline: [X2.2] <edge> is on the edge around a Triggering Price of <base>: triggered
      Given EFGH trades at <base> and then at <inside>
      And the Imbalance Cross is not triggered in EFGH
      And IJKL trades at <base> and then at <outside>
      And the Imbalance Cross is triggered in IJKL
      When ABCD trades at <base> and then at <edge>
      Then the Imbalance Cross is triggered in ABCD

      Examples:
        | base    | inside | edge   | outside |
        | $1.40   | $1.60  | $1.61  | $1.62   |
        | $1.40   | $1.20  | $1.19  | $1.18   |
        | $10.00  | $10.99 | $11.00 | $11.01  |
        | $10.00  | $9.01  | $9.00  | $8.99   |
        | $40.00  | $41.99 | $42.00 | $42.01  |
        | $100.00 | $97.01 | $97.00 | $96.99  |

    @percent_of=current_price @range_edge=inside
    Scenario Outline: [X2.3] <edge> is on the edge around a current price of <base>: not triggered
      Given EFGH trades at <inside> and then at <base>
      And the Imbalance Cross is not triggered in EFGH
      And IJKL trades at <outside> and then at <base>
      And the Imbalance Cross is triggered in IJKL
      When ABCD trades at <edge> and then at <base>
      Then the Imbalance Cross is not triggered in ABCD

      Examples:
        | base    | inside | edge   | outside |
        | $1.40   | $1.60  | $1.61  | $1.62   |
        | $1.40   | $1.20  | $1.19  | $1.18   |
        | $10.00  | $10.99 | $11.00 | $11.01  |
        | $10.00  | $9.01  | $9.00  | $8.99   |
        | $40.00  | $41.99 | $42.00 | $42.01  |
        | $100.00 | $97.01 | $97.00 | $96.99  |

    @percent_of=current_price @range_edge=triggers
    Scenario Outline: [X2.4] <edge> is on the edge around a current price of <base>: triggered
      Given EFGH trades at <inside> and then at <base>
      And the Imbalance Cross is not triggered in EFGH
      And IJKL trades at <outside> and then at <base>
      And the Imbalance Cross is triggered in IJKL
      When ABCD trades at <edge> and then at <base>
      Then the Imbalance Cross is triggered in ABCD

      Examples:
        | base    | inside | edge   | outside |
        | $1.40   | $1.60  | $1.61  | $1.62   |
        | $1.40   | $1.20  | $1.19  | $1.18   |
        | $10.00  | $10.99 | $11.00 | $11.01  |
        | $10.00  | $9.01  | $9.00  | $8.99   |
        | $40.00  | $41.99 | $42.00 | $42.01  |
        | $100.00 | $97.01 | $97.00 | $96.99  |

  @example
  Rule: Footnote 4's prices trigger the cross

    Scenario Outline: [X3.1] A security trading at $50.00 trades at <price>
      When ABCD trades at $50.00 and then at <price>
      Then the Imbalance Cross is triggered in ABCD

      Examples:
        | price  |
        | $42.49 |
        | $42.50 |
        | $57.50 |
        | $57.51 |
