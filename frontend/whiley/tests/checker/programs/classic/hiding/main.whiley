import geo..*
import * from geo.Shapes

function outside(Circle c, null|Shapes.Circle maybe) => int:
    any anything = c
    maybe = Circle(1)
    {int radius} opened = c // error: E411
    Circle forged = {radius: 1} // error: E411
    c.radius = 2 // error: E411
    if c == maybe:
        return geo.Shapes.radius(c)
    return c.radius // error: E411
