Feature: Rule 6300(a)(3), prices in pennies

  @penny
  Rule: Every price is a whole number of pennies

    Scenario Outline: [A3.1] A bid at <price> is refused and leaves no trace
      Given an offer of 200
      And MBRA bids for 200 at $0.01 as B1
      When MBRB tries to bid for 100 at <price> as B2
      Then it is refused
      And B2 takes no part in the cross

      Examples:
        | price          |
        | $0.005         |
        | $0.0101        |
        | $0.995         |
        | $1.001         |
        | $10.005        |
        | $10.009        |
        | $10.00001      |
        | $10.0000000001 |
        | $1,000.005     |
        | $99,999.991    |

    Scenario Outline: [A3.2] A bid at <price> is in whole pennies
      Given an offer of 100
      When MBRA tries to bid for 100 at <price>
      Then it is accepted

      Examples:
        | price       |
        | $0.01       |
        | $0.07       |
        | $0.29       |
        | $1.15       |
        | $10         |
        | $10.5       |
        | $10.03      |
        | $10.0300    |
        | $1,000.01   |
        | $99,999.99  |
        | $131,072.02 |

    Scenario Outline: [A3.3] A sell order with a limit of <limit> is refused and leaves no trace
      When the authorized member AGNT tries to offer 100 with a limit of <limit>
      Then it is refused
      When MBRA bids for 100 at <bid> as B1
      Then B1 takes no part in the cross

      Examples:
        | limit      | bid       |
        | $0.505     | $20.00    |
        | $10.001    | $20.00    |
        | $10.00001  | $20.00    |
        | $1,000.005 | $2,000.00 |

    Scenario Outline: [A3.4] A modification to a limit of <limit> is refused and leaves no trace
      Given the authorized member AGNT offers 100 as S1
      And MBRA bids for 200 at $0.50 as B1
      When AGNT tries to modify S1 to 200 at <limit>
      Then it is refused
      And B1 is filled for 100

      Examples:
        | limit      |
        | $0.505     |
        | $10.001    |
        | $1,000.005 |

    Scenario Outline: [A3.5] A limit of <limit> is in whole pennies, entered or modified
      When the authorized member AGNT tries to offer 100 with a limit of <limit> as S1
      Then it is accepted
      When AGNT tries to modify S1 to 200 at <limit>
      Then it is accepted

      Examples:
        | limit    |
        | $0.01    |
        | $0.29    |
        | $10.0300 |

    Scenario: [A3.6] A sub-penny bid is refused in the final minute
      Given the Current Reference Price is $100.00, since 100 are offered and MB1 bids for them all as B1
      When MBRB tries to bid for 100 at $100.005 as B2 at 4:59:30 p.m.
      Then it is refused
      And B2 takes no part in the cross

    @entry_during_extension=open
    Scenario: [A3.7] A sub-penny bid is refused in an extension
      Given the cross has been extended 1 time, with 100 offered and the price at $100.00
      When MBRB tries to bid for 100 at $100.005 as B2 at 5:00:30 p.m.
      Then it is refused
      And B2 takes no part in the cross
