Feature: Rule 6300(a)(2), what an Order Imbalance Indicator shows

  @indicator
  Rule: An indicator shows the interest as it stands at the time it goes out

    Scenario Outline: [A2.1] A new bid at <entered> shows in the next indicator
      Given the Current Reference Price is $100.00
      When a buy order moves it to $100.50 at <entered>
      Then the <before> indicator shows a price of $100.00
      And the <after> indicator shows a price of $100.50

      Examples:
        | entered          | before       | after        |
        | 4:10:00 p.m.     | 4:10:00 p.m. | 4:11:00 p.m. |
        | 4:10:59.999 p.m. | 4:10:00 p.m. | 4:11:00 p.m. |
        | 4:50:14 p.m.     | 4:50:00 p.m. | 4:50:15 p.m. |
        | 4:59:31 p.m.     | 4:59:30 p.m. | 4:59:45 p.m. |

    Scenario Outline: [A2.2] A cancel at <cancelled> shows in the next indicator
      Given an offer of 400
      And these bids:
        | order | member | quantity | price  |
        | B1    | MB1    | 600      | $12.00 |
        | B2    | MB2    | 900      | $11.00 |
      When MB1 cancels B1 at <cancelled>
      Then the <before> indicator shows a price of $12.00
      And the <after> indicator shows a price of $11.00
      And the <after> indicator shows an Imbalance of 500

      Examples:
        | cancelled    | before       | after        |
        | 4:20:30 p.m. | 4:20:00 p.m. | 4:21:00 p.m. |
        | 4:50:10 p.m. | 4:50:00 p.m. | 4:50:15 p.m. |

    Scenario: [A2.3] The amounts follow entries and cancels that leave the price alone
      Given an offer of 1,000
      And MBRA bids for 400 at $10.00 as B1
      When MBRB bids for 900 at $10.00 as B2 at 4:05:30 p.m.
      And MBRA cancels B1 at 4:06:30 p.m.
      Then the 4:05 p.m. indicator shows 400 paired
      And the 4:06 p.m. indicator shows 1,000 paired
      And the 4:06 p.m. indicator shows an Imbalance of 300
      And the 4:06 p.m. indicator shows the buy side
      And the 4:07 p.m. indicator shows 900 paired
      And the 4:07 p.m. indicator shows an Imbalance of 100
      And the 4:07 p.m. indicator shows the sell side

    Scenario: [A2.4] The price goes when the last bid is cancelled
      Given the Current Reference Price is $100.00, since 100 are offered and MB1 bids for them all as B1
      When MB1 cancels B1 at 4:30:30 p.m.
      Then the 4:31 p.m. indicator shows no price
      And the 4:31 p.m. indicator shows 0 paired

    Scenario: [A2.5] The first indicator shows the sell order as last modified
      Given the authorized member AGNT offers 1,000 as S1
      And MBRA bids for 800 at $10.00
      When AGNT modifies S1 to 500 with no price at 3:59:59 p.m.
      Then the 4:00 p.m. indicator shows 500 paired

    Scenario: [A2.6] The indicators follow cancels in an extension
      Given an offer of 100
      And these bids:
        | order | member | quantity | price   |
        | B1    | MB1    | 100      | $100.00 |
        | B2    | MB2    | 150      | $90.00  |
        | B3    | MB3    | 170      | $80.00  |
      When MB1 cancels B1 at 4:59:50 p.m.
      And MB2 cancels B2 at 5:00:20 p.m.
      Then the 5:00:15 p.m. indicator shows a price of $90.00
      And the 5:00:30 p.m. indicator shows a price of $80.00
      And the 5:00:30 p.m. indicator shows an Imbalance of 70

    Scenario: [A2.7] The indicators follow the price late in a chain of extensions
      Given the cross has been extended 10 times, with 100 offered and the price at $100.00
      Then the 5:18:15 p.m. indicator shows a price of $100.00

    @entry_during_extension=open
    Scenario: [A2.8] The indicators follow a new bid in the last possible extension
      Given the cross has been extended 30 times, with 100 offered and the price at $100.00
      When a buy order moves it to $120.00 at 5:58:20 p.m.
      Then the 5:58:15 p.m. indicator shows a price of $100.00
      And the 5:58:30 p.m. indicator shows a price of $120.00

    Scenario: [A2.9] The indicators follow a sell order modified at the last moment
      Given the authorized member AGNT offers 1,000 as S1
      And MBRA bids for 800 at $10.00
      When AGNT modifies S1 to 500 with no price at 4:00:00.000 p.m.
      Then the 4:01 p.m. indicator shows 500 paired
      And the 4:01 p.m. indicator shows an Imbalance of 300

  @reference-price
  Rule: The Current Reference Price is the highest price at which the most can be paired

    Scenario Outline: [A2.10] The price shown for an offer of <offer> against three levels of 300
      Given an offer of <offer>
      And these bids:
        | order | quantity | price  |
        | B1    | 300      | $11.00 |
        | B2    | 300      | $12.00 |
        | B3    | 300      | $10.00 |
      Then the 4:00 p.m. indicator shows a price of <price>

      Examples:
        | offer | price  |
        | 299   | $12.00 |
        | 300   | $12.00 |
        | 301   | $11.00 |
        | 600   | $11.00 |
        | 601   | $10.00 |
        | 2,000 | $10.00 |

    Scenario Outline: [A2.11] Only bids that meet a limit of <limit> can pair
      Given an offer of 1,000 with a limit of <limit>
      And these bids:
        | order | quantity | price  |
        | B1    | 300      | $12.00 |
        | B2    | 300      | $10.00 |
      Then the 4:00 p.m. indicator shows <shown>

      Examples:
        | limit  | shown             |
        | $9.99  | a price of $10.00 |
        | $10.00 | a price of $10.00 |
        | $10.01 | a price of $12.00 |
        | $12.01 | no price          |

    Scenario: [A2.12] With no bids there is no price
      Given an offer of 1,000 with a limit of $10.00
      Then the 4:00 p.m. indicator shows no price

    Scenario Outline: [A2.13] A price of <price> is shown to the penny
      Given the Current Reference Price is <price>
      Then the 4:00 p.m. indicator shows a price of <price>

      Examples:
        | price      |
        | $0.29      |
        | $10.03     |
        | $12,345.67 |

    Scenario Outline: [A2.14] A bid at <higher> is shown ahead of one at <lower>
      Given the Current Reference Price is <lower>
      When a buy order moves it to <higher> at 11:00 a.m.
      Then the 4:00 p.m. indicator shows a price of <higher>

      Examples:
        | lower  | higher  |
        | $9.99  | $10.00  |
        | $99.99 | $100.00 |

    Scenario: [A2.15] The price shown may lie far down the book
      Given an offer of 1,195
      And 130 bids for 10 each, from $9.00 up in steps of $0.01
      Then the 4:00 p.m. indicator shows a price of $9.10

  @paired
  Rule: The indicator shows the amount paired at that price

    Scenario Outline: [A2.20] An offer of <offer> and a bid for <bid> pair <paired>
      Given an offer of <offer>
      When MBRA bids for <bid> at $10.00
      Then the 4:00 p.m. indicator shows <paired> paired

      Examples:
        | offer         | bid           | paired        |
        | 1,000         | 999           | 999           |
        | 1,000         | 1,000         | 1,000         |
        | 1,000         | 1,001         | 1,000         |
        | 5,000,000,001 | 9,000,000,000 | 5,000,000,001 |

    Scenario: [A2.21] Every bid that meets the limit adds to the amount paired
      Given an offer of 1,000 with a limit of $10.00
      And these bids:
        | order | quantity | price  |
        | B1    | 250      | $12.00 |
        | B2    | 125      | $10.00 |
        | B3    | 900      | $9.99  |
      Then the 4:00 p.m. indicator shows 375 paired

    Scenario: [A2.22] Nothing is paired when no bid meets the limit
      Given an offer of 1,000 with a limit of $10.00
      When MBRA bids for 500 at $9.99
      Then the 4:00 p.m. indicator shows 0 paired

  @imbalance-size
  Rule: The indicator shows the size of the Imbalance at that price

    Scenario Outline: [A2.30] An offer of <offer> against 1,300 bid at the price or better
      Given an offer of <offer> with a limit of $11.00
      And these bids:
        | order | quantity | price  |
        | B1    | 600      | $12.00 |
        | B2    | 450      | $11.00 |
        | B3    | 250      | $11.00 |
        | B4    | 800      | $10.00 |
      Then the 4:00 p.m. indicator shows an Imbalance of <size>

      Examples:
        | offer         | size          |
        | 1,025         | 275           |
        | 1,300         | 0             |
        | 1,700         | 400           |
        | 5,000,001,300 | 5,000,000,000 |

  @imbalance-side
  Rule: The indicator shows on which side the Imbalance lies

    Scenario Outline: [A2.40] A bid for <quantity> against an offer of 1,000 shows <side>
      Given an offer of 1,000 with a limit of $9.00
      When MBRA bids for <quantity> at $10.00
      And MBRB bids for 1,000 at $8.00
      Then the 4:00 p.m. indicator shows <side>

      Examples:
        | quantity | side          |
        | 999      | the sell side |
        | 1,000    | no side       |
        | 1,001    | the buy side  |

    Scenario: [A2.41] The side goes when the Imbalance does, from either side
      Given an offer of 1,000
      And MBRA bids for 600 at $10.00
      When MBRB bids for 400 at $10.00 at 4:10:30 p.m.
      And MBRC bids for 50 at $10.00 as B3 at 4:20:30 p.m.
      And MBRC cancels B3 at 4:30:30 p.m.
      Then the 4:11 p.m. indicator shows no side
      And the 4:21 p.m. indicator shows the buy side
      And the 4:31 p.m. indicator shows no side
