package verify_test

const RN = 2
