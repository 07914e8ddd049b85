Feature: Rule 6300(b)(2), when indicators go out

  An indicator at the very instant of execution is an open point: allowed, but not required.

  @indicator-schedule
  Rule: From 4:00 p.m. to the cross, every minute for 45 minutes and then every 15 seconds

    Scenario Outline: [I1.1] The schedule on a quiet day, <date>
      Given an EVI Cross is scheduled for <date>
      And the issuer pays the fee
      And the Current Reference Price is $100.00
      Then but for one at 5:00:00 p.m., indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 4:59:45 p.m. | 15            |

      Examples:
        | date             |
        | December 3, 2008 |
        | July 15, 2009    |

    Scenario: [I1.2] Orders, cancels and other stocks' halts neither add an indicator nor shift one
      Given the Current Reference Price is $100.00, since 100 are offered and MB1 bids for them all as B1
      When MBRB bids for 100 at $103.00 as B2 at 4:07:23 p.m.
      And OTHR is halted at 4:20:41 p.m.
      And MBRB cancels B2 at 4:45:00 p.m.
      And MBRC bids for 100 at $100.10 at 4:51:07.250 p.m.
      And the clock reaches 4:55:00 p.m.
      And MBRD bids for 100 at $100.20 at 4:55:00 p.m.
      Then but for one at 5:00:00 p.m., indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 4:59:45 p.m. | 15            |

    Scenario Outline: [I1.3] The schedule runs through <number> extensions
      Given the cross has been extended <number> times
      Then but for one at <cross>, indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | <last>       | 15            |

      Examples:
        | number | last         | cross        |
        | 1      | 5:01:45 p.m. | 5:02:00 p.m. |
        | 10     | 5:19:45 p.m. | 5:20:00 p.m. |

    @entry_during_extension=open
    Scenario: [I1.4] The schedule runs through all 30 extensions
      Given the cross has been extended 30 times
      Then but for one at 6:00:00 p.m., indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 5:59:45 p.m. | 15            |

    Scenario Outline: [I1.5] Indicators go out even <when>
      Given an offer of 100 with a limit of $10.00
      When <event>
      Then up to 4:59:59 p.m. indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 4:59:45 p.m. | 15            |

      Examples:
        | when                        | event                       |
        | with no bids                | the clock reaches 3:00 p.m. |
        | when no bid meets the limit | MBRA bids for 100 at $9.00  |

    Scenario: [I1.6] Indicators go on through a halt that is lifted in time
      Given the Current Reference Price is $100.00
      When the issuer's stock ACME is halted at 4:10:30 p.m.
      And ACME resumes at 4:20:30 p.m.
      Then but for one at 5:00:00 p.m., indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 4:59:45 p.m. | 15            |

    Scenario: [I1.7] Each indicator goes out when it is due, not later
      Given the Current Reference Price is $100.00
      Then an indicator goes out as the clock reaches 4:00:00 p.m.
      And an indicator goes out as the clock reaches 4:44:00 p.m.
      And an indicator goes out as the clock reaches 4:45:00 p.m.
      And an indicator goes out as the clock reaches 4:45:15 p.m.
      And an indicator goes out as the clock reaches 4:59:45 p.m.

    Scenario: [I1.8] A cancel refused in an extension brings no extra indicator
      Given MBRA bids for 40 at $200.00 as B1 at 8:30 a.m.
      And the cross has been extended 10 times
      When MBRA tries to cancel B1 at 5:18:20 p.m.
      Then up to 5:18:59 p.m. indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 5:18:45 p.m. | 15            |

    Scenario: [I1.9] The schedule holds when the clock moves in odd steps or stands still
      Given the Current Reference Price is $100.00
      When the clock is set to 4:00:00 p.m., 3 times over
      And the clock ticks every 7 seconds from 4:43:50 p.m. to 4:45:00 p.m.
      And the clock is set to 4:45:00 p.m., 3 times over
      And the clock ticks every 700 milliseconds from 4:45:10 p.m. to 4:45:31 p.m.
      Then but for one at 5:00:00 p.m., indicators go out at these times only:
        | from         | to           | seconds apart |
        | 4:00:00 p.m. | 4:44:00 p.m. | 60            |
        | 4:45:00 p.m. | 4:59:45 p.m. | 15            |
