package stock

public type Item is {int weight}

public function weight(Item item) -> int:
    return item.weight
