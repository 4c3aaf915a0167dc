"""Says what each sentence of a memo is. Start at `recognition.py`; a routine wording goes in `forms.py`.

    sentence -> tokens, compared with the record's facts -> a form that has them all, or else a topic

Only a form makes a sentence routine. The words in `vocabulary.py` can only put one forward.
"""
