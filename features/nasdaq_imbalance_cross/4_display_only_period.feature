Feature: Paragraph 3, the Display Only Period

  ABCD and EFGH are listed on Nasdaq.

  @display-only
  Rule: Nothing executes in the security for 60 seconds

    Scenario: [D1.1] The period lasts 60 seconds, whatever arrives during it
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:02.250 a.m.
      When order B1 to buy 100 ABCD at $5.00 is attempted at 10:00:30 a.m.
      Then the Display Only Period in ABCD runs until 10:01:02.250 a.m.

    Scenario Outline: [D1.2] A bid and an offer that meet at <time> do not execute (<kind>)
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When <kind> S1 to sell 100 ABCD at $13.00 is entered at <time>
      And <kind> B1 to buy 100 ABCD at $13.00 is entered at <time>
      And the clock reaches 10:00:59.999 a.m.
      Then B1 has executed 0 shares

      Examples:
        | kind  | time              |
        | order | 10:00:00.000 a.m. |
        | order | 10:00:30.000 a.m. |
        | quote | 10:00:30.000 a.m. |
        | order | 10:00:59.999 a.m. |

    Scenario: [D1.3] An order that reaches several prices stops at the trade that triggers the cross
      Given ABCD trades at $10.00
      And order S1 to sell 100 ABCD at $13.00 is entered at 9:45:01 a.m.
      And order S2 to sell 100 ABCD at $13.01 is entered at 9:45:01 a.m.
      When order B1 to buy 200 ABCD at $13.01 is entered
      And the Imbalance Cross is triggered in ABCD
      Then S2 has executed 0 shares

    Scenario: [D1.4] Other securities go on trading
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When order S1 to sell 100 EFGH at $13.00 is entered
      And order B1 to buy 100 EFGH at $13.00 is entered
      Then B1 has executed 100 shares

  @maintains
  Rule: The quotes and orders in the System are kept

    Scenario Outline: [D2.1] At <time> the book is as it was
      Given order B1 to buy 100 ABCD at $9.00 is entered
      And quote B2 to buy 200 ABCD at $8.50 is entered
      And order S1 to sell 300 ABCD at $14.00 is entered
      And quote S2 to sell 400 ABCD at $25.00 is entered
      And a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When the clock reaches <time>
      Then the book of ABCD holds:
        | id | quantity | price  |
        | B1 | 100      | $9.00  |
        | B2 | 200      | $8.50  |
        | S1 | 300      | $14.00 |
        | S2 | 400      | $25.00 |

      Examples:
        | time              |
        | 10:00:00.000 a.m. |
        | 10:00:59.999 a.m. |

    Scenario: [D2.2] The rest of the order that triggered the cross is kept
      Given ABCD trades at $10.00
      And order S1 to sell 100 ABCD at $13.00 is entered
      When order B1 to buy 250 ABCD at $13.00 is entered
      And the Imbalance Cross is triggered in ABCD
      Then the book of ABCD holds:
        | id | quantity | price  |
        | B1 | 150      | $13.00 |

  @accepts
  Rule: New quotes and orders are accepted

    Scenario Outline: [D3.1] A new <kind> to <side> at <time>
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When <kind> A1 to <side> 100 ABCD at $12.00 is attempted at <time>
      Then it is accepted
      And the book of ABCD holds:
        | id | quantity | price  |
        | A1 | 100      | $12.00 |

      Examples:
        | kind  | side | time              |
        | order | buy  | 10:00:00.000 a.m. |
        | quote | sell | 10:00:00.000 a.m. |
        | order | sell | 10:00:59.999 a.m. |
        | quote | buy  | 10:00:59.999 a.m. |

    Scenario: [D3.2] An order that would otherwise execute is accepted too
      Given order S1 to sell 100 ABCD at $14.00 is entered
      And a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When order B1 to buy 100 ABCD at $14.00 is attempted
      Then it is accepted
      And the book of ABCD holds:
        | id | quantity | price  |
        | B1 | 100      | $14.00 |

  @indicator
  Rule: An Order Imbalance Indicator goes out every 5 seconds

    Scenario: [D4.1] Indicators go out with an empty book
      When a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      Then indicators in ABCD begin by 10:00:05 a.m. and follow every 5 seconds through 10:00:59.999 a.m.

    Scenario: [D4.2] Orders do not disturb the indicators' rhythm
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:02.250 a.m.
      When order B1 to buy 300 ABCD at $13.00 is attempted at 10:00:09 a.m.
      And order S1 to sell 100 ABCD at $13.50 is attempted at 10:00:23.500 a.m.
      Then indicators in ABCD begin by 10:00:07.250 a.m. and follow every 5 seconds through 10:01:02.249 a.m.

    Scenario: [D4.3] Two securities each have their own indicators
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When a jump from $10.00 to $13.00 triggers the cross in EFGH at 10:00:42 a.m.
      Then indicators in ABCD begin by 10:00:05 a.m. and follow every 5 seconds through 10:00:59.999 a.m.
      And indicators in EFGH begin by 10:00:47 a.m. and follow every 5 seconds through 10:01:41.999 a.m.
