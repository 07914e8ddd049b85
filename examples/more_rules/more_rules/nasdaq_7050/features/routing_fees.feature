Feature: Rule 7050, fees on routed options orders

  A charge need not be itemized, so each fee is seen by changing it alone.

  Background:
    Given a new day

  @away-fee
  Scenario Outline: [R1] An away fee of <fee> adds exactly that to the charge
    When O1 executes away for a fee of $0.00 and a clearing fee of $0.30
    And O2 executes away for a fee of <fee> and a clearing fee of $0.30
    Then O2 is charged <fee> more than O1

    Examples:
      | fee       |
      | $0.01     |
      | $4.50     |
      | $2,250.07 |

  @clearing-fee
  Scenario Outline: [R2] A clearing fee of <fee> adds exactly that to the charge
    When O1 executes away for a fee of $4.50 and a clearing fee of $0.00
    And O2 executes away for a fee of $4.50 and a clearing fee of <fee>
    Then O2 is charged <fee> more than O1

    Examples:
      | fee    |
      | $0.01  |
      | $0.30  |
      | $55.03 |

  @sum
  Scenario: [R3] With both fees passed on, nothing is added or taken off
    Given O1 executes away for a fee of $4.50 and a clearing fee of $0.30
    And O2 executes away for a fee of $0.00 and a clearing fee of $0.30
    And O3 executes away for a fee of $4.50 and a clearing fee of $0.00
    And O1 is charged $4.50 more than O2
    And O1 is charged $0.30 more than O3
    Then O1 is charged $4.80
