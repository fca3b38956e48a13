# Round the colour wheel. Two colours change at once, so this takes several engines, which the
# compiler keeps in step.
board n900

set rgb to red
forever {
    fade rgb to green in 2s
    fade rgb to blue in 2s
    fade rgb to red in 2s
}
