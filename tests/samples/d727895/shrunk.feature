Feature: A generated day that broke (b)(1)(C)

  @extension @entry_during_extension=open @change_measure=endpoints @missing_price=no_extension @time_zone=eastern
  Scenario: [saved-extension] A saved day: The first extension
    Given an EVI Cross is scheduled for November 5, 2017 in ZEVI, with issuer ZED-PLC, stock Z and authorized member MBRC
    When the issuer tries to pay the fee on an offering of $99,999,999.50 at 7:30:00 a.m.
    And MBRC tries to offer 47 with a limit of $9.72 as S1 at 9:28:01.462 a.m.
    And ZULU tries to bid for 100 at $10.00 as B90 at 2:00:08 p.m.
    And ZULU tries to bid for 47 at $9.90 as B8 at 4:59:00.001 p.m.
    And ZULU tries to cancel B90 at 4:59:00.001 p.m.
    And the clock reaches 5:00:00 p.m.
    Then the whole day keeps to clause extension
    # Expected: the cross is extended past 5:00:00 p.m., since the price went from $10.00 to $9.90 in the final minute
    # Observed: it executed at 5:00:00 p.m.
