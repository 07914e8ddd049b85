Feature: Rule 6300(a)(4), Eligible Interest

  @priced-orders
  Rule: Only a priced order is Eligible Interest

    Scenario Outline: [A4.1] An unpriced buy order at <time> is refused and leaves no trace
      Given an offer of 200
      And MBRA bids for 100 at $10.00 as B1
      When MBRB tries to bid for 100 with no price as B2 at <time>
      Then it is refused
      And B2 takes no part in the cross

      Examples:
        | time         |
        | 11:00 a.m.   |
        | 4:59:30 p.m. |

    Scenario: [A4.2] An unpriced buy order does not borrow the sell order's limit
      Given an offer of 100 with a limit of $10.00
      When MBRA tries to bid for 100 with no price as B1
      Then it is refused
      And B1 takes no part in the cross

    Scenario: [A4.3] An unpriced buy order is refused before there is a sell order
      When MBRA tries to bid for 100 with no price at 8:30 a.m.
      Then it is refused

    @entry_during_extension=open
    Scenario: [A4.4] An unpriced buy order is refused in an extension
      Given the cross has been extended 1 time
      When MBRB tries to bid for 100 with no price as B2 at 5:00:30 p.m.
      Then it is refused
      And B2 takes no part in the cross
