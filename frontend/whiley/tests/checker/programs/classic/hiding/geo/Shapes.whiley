package geo

protected type Circle is {int radius}

public function Circle(int radius) => Circle:
    return {radius: radius}

public function radius(Circle c) => int:
    return c.radius
