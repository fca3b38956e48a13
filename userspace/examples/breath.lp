# A sleeper's breath.
board n900

forever {
    fade b to 200 in 1.8s eased
    fade b to off in 2.6s eased
    wait 600ms
}
