Feature: Paragraph 4, what other markets see

  ABCD and EFGH are listed on Nasdaq.

  @no-halt
  Rule: The cross is no regulatory halt

    Scenario: [O1.1] No regulatory halt is declared, even when another market goes on trading
      Given a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When another market trades ABCD at $13.00
      Then no regulatory halt is declared through 10:00:59.999 a.m.

  @non-firm
  Rule: Nasdaq's quotations are marked non-firm during the cross

    Scenario: [O2.1] Quotations are non-firm from the trigger to the end of the period
      Given quote B1 to buy 100 ABCD at $9.00 is entered
      And a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      When quote B2 to buy 100 ABCD at $12.00 is attempted at 10:00:20 a.m.
      Then quotations in ABCD are non-firm from 10:00:00 a.m. through 10:00:59.999 a.m.

    Scenario: [O2.2] Quotations stay firm before the trigger, and in another security
      Given quote B1 to buy 100 EFGH at $9.00 is entered
      When a jump from $10.00 to $13.00 triggers the cross in ABCD at 10:00:00 a.m.
      Then quotations in ABCD are firm from 9:45:00 a.m. through 9:59:59.999 a.m.
      And quotations in EFGH are firm from 9:45:00 a.m. through 10:00:59.999 a.m.
