Feature: Rule 6300(a)(1), Imbalance

  @imbalance
  Rule: The Imbalance is the interest that cannot be matched at a price

    Scenario Outline: [A1.1] An offer of 1,000 meets one bid for <quantity>
      Given an offer of 1,000
      When MBRA bids for <quantity> at $10.00
      Then the 4:00 p.m. indicator shows an Imbalance of <imbalance>

      Examples:
        | quantity | imbalance |
        | 999      | 1         |
        | 1,000    | 0         |
        | 1,001    | 1         |

    Scenario: [A1.2] Bids above the price count, and bids below it do not
      Given an offer of 1,000
      And these bids:
        | order | quantity | price  |
        | B1    | 600      | $12.00 |
        | B2    | 700      | $11.00 |
        | B3    | 1,000    | $10.99 |
      Then the 4:00 p.m. indicator shows an Imbalance of 300

    Scenario: [A1.3] Bids under the limit do not reduce the unsold amount
      Given an offer of 1,000 with a limit of $10.00
      And these bids:
        | order | quantity | price  |
        | B1    | 600      | $11.00 |
        | B2    | 900      | $9.99  |
      Then the 4:00 p.m. indicator shows an Imbalance of 400
