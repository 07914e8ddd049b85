Feature: Paragraph 1, the Triggering Price

  Unless a scenario says otherwise, ABCD, EFGH and IJKL are listed on Nasdaq, and each step comes a
  second after the last. A move from $10.00 to $13.00 is outside the range on any reading.

  @listed
  Rule: The cross applies to Nasdaq-listed securities

    Scenario Outline: [T1.1] A jump in <symbol>
      Given the day is October 1, 2008, with WXYZ listed on Nasdaq
      When <symbol> trades at $10.00 and then at $13.00
      Then the Imbalance Cross is <outcome> in <symbol>

      Examples:
        | symbol | outcome       |
        | WXYZ   | triggered     |
        | ABCD   | not triggered |
        | NYS    | not triggered |

  @window
  Rule: An execution is a Triggering Price for 30 seconds

    Scenario Outline: [T2.1] A jump at <time> from a trade at 10:00:20.500 a.m.
      Given ABCD trades at $10.00 at 10:00:20.500 a.m.
      When ABCD trades at $13.00 at <time>
      Then the Imbalance Cross is <outcome> in ABCD

      Examples:
        | time              | outcome       |
        | 10:00:20.500 a.m. | triggered     |
        | 10:00:35.000 a.m. | triggered     |
        | 10:00:50.499 a.m. | triggered     |
        | 10:00:50.501 a.m. | not triggered |
        | 10:05:00.000 a.m. | not triggered |

    Scenario: [T2.2] A later trade does not keep an earlier price alive
      Given ABCD trades at $10.00 at 10:00:00 a.m.
      And ABCD trades at $10.60 at 10:00:20 a.m.
      And the Imbalance Cross is not triggered in ABCD
      When ABCD trades at $11.20 at 10:00:40 a.m.
      Then the Imbalance Cross is not triggered in ABCD

    Scenario: [T2.3] A second trade at one price has 30 seconds of its own
      Given ABCD trades at $10.00 at 10:00:00 a.m.
      And ABCD trades at $10.00 at 10:00:29 a.m.
      When ABCD trades at $13.00 at 10:00:35 a.m.
      Then the Imbalance Cross is triggered in ABCD

  @own-executions
  Rule: Only the System's executions are compared

    Scenario: [T3.1] Another market's trade is no Triggering Price
      Given another market trades ABCD at $10.00
      When ABCD trades at $13.00
      Then the Imbalance Cross is not triggered in ABCD

    Scenario: [T3.2] Another market's trade triggers nothing
      Given ABCD trades at $10.00
      When another market trades ABCD at $13.00
      Then the Imbalance Cross is not triggered in ABCD

  @every-execution
  Rule: Each execution is compared with every Triggering Price of its security

    Scenario Outline: [T4.1] Small steps from <first> to <last>, with <times> trades at <middle>
      Given EFGH trades at <first> and then at <last>
      And the Imbalance Cross is triggered in EFGH
      And ABCD trades at <first> at 10:00:00 a.m.
      And ABCD trades <times> times at <middle> at 10:00:00.500 a.m.
      When ABCD trades at <last> at 10:00:01 a.m.
      Then the Imbalance Cross is triggered in ABCD

      Examples:
        | first  | times | middle | last   |
        | $10.00 | 2     | $10.60 | $11.20 |
        | $11.20 | 2     | $10.60 | $10.00 |
        | $10.00 | 120   | $10.60 | $11.20 |

    Scenario: [T4.2] The deciding price is neither the oldest nor the latest
      Given EFGH trades at $10.00 and then at $11.20
      And the Imbalance Cross is triggered in EFGH
      And ABCD trades at $10.60 and then at $10.00
      When ABCD trades at $10.60 and then at $11.20
      Then the Imbalance Cross is triggered in ABCD

    Scenario: [T4.3] One security's price is no Triggering Price for another
      Given EFGH trades at $10.00
      When ABCD trades at $13.00
      Then the Imbalance Cross is not triggered in ABCD
