Feature: Rule 11890(e)(3), fees charged by another market center

  AAAA and AAAB are MPIDs of member 1001, and BBBB is that of member 2002.

  @pass-through
  Rule: The resulting charges go to the member for whom Nasdaq asked

    Scenario Outline: [D1.1] A charge of <amount> is passed through as it is
      When ARCA charges <amount> for a request made for BBBB
      Then member 2002 owes <amount> in passed charges
      And member 1001 owes $0.00 in passed charges

      Examples:
        | amount    |
        | $0.00     |
        | $0.01     |
        | $250.00   |
        | $1,234.56 |

    Scenario: [D1.2] Charges add up exactly, over markets and MPIDs
      When ARCA charges $0.10 for a request made for AAAA
      And ARCA charges $0.10 for a request made for AAAA
      And CHX charges $0.10 for a request made for AAAB
      Then member 1001 owes $0.30 in passed charges
