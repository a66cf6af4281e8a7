"""`Person` under the name by which released programs import it."""

from sdsrm_ros.demo.person import Person

Hand = Person
