// A hash map with a fixed number of buckets.

import vector
import Vector, nat from vector

public type Entry<K, V> is {K key, V value}
public type Bucket<K, V> is Vector<Entry<K, V>>

public type HashMap<K, V> is {Bucket<K, V>[] buckets, function(K) -> (nat) hash}
where |buckets| > 0
where all { b in 0..|buckets| | unique(buckets[b]) }

// No key occurs twice.
public property unique<K, V>(Bucket<K, V> bucket) -> (bool r):
    return all { i in 0..bucket.size, j in 0..i | bucket.slots[i].key != bucket.slots[j].key }

// The only bucket in which the key is looked for.
public property home<K, V>(HashMap<K, V> m, K key) -> (Bucket<K, V> r):
    return m.buckets[m.hash(key) % |m.buckets|]

public property lacks<K, V>(Bucket<K, V> bucket, K key) -> (bool r):
    return all { i in 0..bucket.size | bucket.slots[i].key != key }

public property pairs<K, V>(Bucket<K, V> bucket, K key, V value) -> (bool r):
    return some { i in 0..bucket.size | bucket.slots[i] == {key: key, value: value} }

public function empty<K, V>(nat count, function(K) -> (nat) hash) -> (HashMap<K, V> r)
requires count > 0
ensures all { b in 0..|r.buckets| | r.buckets[b].size == 0 }:
    return {buckets: [vector::empty<Entry<K, V>>(); count], hash: hash}

function position<K, V>(Bucket<K, V> bucket, K key) -> (int | null r)
ensures r is int ==> (0 <= r && r < bucket.size && bucket.slots[r].key == key)
ensures r is null ==> lacks(bucket, key):
    for i in 0..bucket.size where all { k in 0..i | bucket.slots[k].key != key }:
        if bucket.slots[i].key == key:
            return i
    return null

// The result is a record, so that a value of null is not mistaken for a miss.
public function get<K, V>(HashMap<K, V> m, K key) -> ({V value} | null r)
ensures r is null ==> lacks(home(m, key), key)
ensures !(r is null) ==> pairs(home(m, key), key, r.value):
    Bucket<K, V> bucket = home(m, key)
    int | null found = position(bucket, key)
    if found is null:
        return null
    return {value: bucket.slots[found].value}

function store<K, V>(Bucket<K, V> bucket, K key, V value) -> (Bucket<K, V> r)
requires unique(bucket)
ensures unique(r) && pairs(r, key, value) && r.size >= bucket.size
ensures all { i in 0..bucket.size | bucket.slots[i].key == key || r.slots[i] == bucket.slots[i] }:
    int | null found = position(bucket, key)
    if found is null:
        return vector::push(bucket, {key: key, value: value})
    return vector::set(bucket, found, {key: key, value: value})

public function put<K, V>(HashMap<K, V> m, K key, V value) -> (HashMap<K, V> r)
ensures pairs(home(r, key), key, value)
ensures r.hash == m.hash && |r.buckets| == |m.buckets|
// Every other entry stays where it was.
ensures all { b in 0..|m.buckets|, i in 0..m.buckets[b].size |
    i < r.buckets[b].size && (m.buckets[b].slots[i].key == key || r.buckets[b].slots[i] == m.buckets[b].slots[i]) }:
    int b = m.hash(key) % |m.buckets|
    m.buckets[b] = store(m.buckets[b], key, value)
    return m
