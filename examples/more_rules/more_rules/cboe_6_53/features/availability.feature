@availability
Feature: Rule 6.53, where attributable orders are available

  Scenario Outline: [L1] With the type confined to <available>, <other> displays no Firm ID
    Given a new day with attributable orders available in <available>
    And MBRA establishes the Firm ID "ALFA"
    When MBRA tries to enter attributable order O1 in <other>
    Then no Firm ID is displayed on O1

    Examples:
      | available | other   |
      | AUCTION   | BOOK    |
      | BOOK      | AUCTION |

  Scenario: [L2] The limit does not touch ordinary orders
    Given a new day with attributable orders available in AUCTION
    When MBRA tries to enter ordinary order O1 in BOOK
    Then it is accepted
