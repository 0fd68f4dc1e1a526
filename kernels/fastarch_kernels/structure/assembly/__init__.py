"""Any number of members, held together by any number of unknown forces."""
