# The chip finds the prime numbers by itself, and blinks each: 2, 3, 5, 7, 11 ... 251.
board n900

var n = 2
while n != 0 {
    # Look for the smallest divisor. With no division, subtract until one divisor or less is left.
    var divisor = 1
    var rest = 0
    while rest != divisor {
        divisor += 1
        rest = n
        while rest > divisor { rest -= divisor }
    }
    if divisor == n {
        repeat n {
            set g to on;  wait 150ms
            set g to off; wait 150ms
        }
        wait 1s
    }
    n += 1
}
end with interrupt
